{{/* The rules that span several values. Those for one value are in values.schema.json. */}}
{{- define "factorstream.check" -}}
{{- $auth := .Values.auth -}}
{{- $kafka := .Values.kafka -}}
{{- if not $kafka.bootstrapServers -}}
{{- fail "set kafka.bootstrapServers to your brokers, as HOST:PORT" -}}
{{- end -}}

{{- $credentials := or $auth.apiKeys.existingSecret $auth.jwt.existingSecret $auth.jwt.jwksUrl -}}
{{- if not (or $credentials $auth.allowUnauthenticated) -}}
{{- fail "set auth.apiKeys.existingSecret, auth.jwt.existingSecret or auth.jwt.jwksUrl; or set auth.allowUnauthenticated=true to let anyone read, write and erase" -}}
{{- end -}}
{{- if and $credentials $auth.allowUnauthenticated -}}
{{- fail "auth.allowUnauthenticated contradicts the credentials under auth; set one or the other" -}}
{{- end -}}
{{- if and (or $auth.jwt.issuer $auth.jwt.audience $auth.jwt.accessClaims) (not (or $auth.jwt.existingSecret $auth.jwt.jwksUrl)) -}}
{{- fail "auth.jwt.issuer, auth.jwt.audience and auth.jwt.accessClaims need auth.jwt.existingSecret or auth.jwt.jwksUrl" -}}
{{- end -}}
{{- if and .Values.https.passwordSecret (not .Values.https.existingSecret) -}}
{{- fail "https.passwordSecret needs https.existingSecret" -}}
{{- end -}}
{{- if and .Values.serviceMonitor.enabled $credentials (not (include "factorstream.monitoringSecret" .)) -}}
{{- fail "serviceMonitor needs auth.monitoring.existingSecret, because /prometheus asks for a credential" -}}
{{- end -}}

{{- if ne (empty $kafka.sasl.mechanism) (empty $kafka.sasl.existingSecret) -}}
{{- fail "kafka.sasl.mechanism and kafka.sasl.existingSecret go together" -}}
{{- end -}}
{{- if and $kafka.sasl.tokenUrl (ne $kafka.sasl.mechanism "OAUTHBEARER") -}}
{{- fail "kafka.sasl.tokenUrl needs kafka.sasl.mechanism=OAUTHBEARER" -}}
{{- end -}}
{{- if and (not $kafka.tls.enabled) (or $kafka.tls.ca.existingSecret $kafka.tls.client.existingSecret) -}}
{{- fail "the Secrets under kafka.tls need kafka.tls.enabled=true" -}}
{{- end -}}
{{- if and (not .Values.schemaRegistry.url) (or .Values.schemaRegistry.existingSecret (eq (toString .Values.config.format) "confluent")) -}}
{{- fail "set schemaRegistry.url, which the confluent format and the registry's Secret need" -}}
{{- end -}}

{{- if lt (include "factorstream.heapMebibytes" . | int) 256 -}}
{{- fail "resources.limits.memory leaves less than 256Mi of heap after memory.stores and memory.reserve" -}}
{{- end -}}
{{- if lt (int .Values.terminationGracePeriodSeconds) (add 25 .Values.drainSeconds) -}}
{{- fail "terminationGracePeriodSeconds must exceed drainSeconds by 25 or more, because closing takes up to 20 s" -}}
{{- end -}}

{{- if and .Values.ingress.enabled (not .Values.ingress.hosts) -}}
{{- fail "ingress needs ingress.hosts" -}}
{{- end -}}
{{- if and (or .Values.prometheusRule.enabled .Values.keda.enabled) (not .Values.serviceMonitor.enabled) -}}
{{- fail "prometheusRule and keda need serviceMonitor.enabled=true, which labels the series that they read" -}}
{{- end -}}
{{- if .Values.keda.enabled -}}
{{- if not .Values.keda.prometheusUrl -}}
{{- fail "keda needs keda.prometheusUrl" -}}
{{- end -}}
{{- if gt (int .Values.keda.minReplicas) (min .Values.keda.maxReplicas $kafka.partitions) -}}
{{- fail "keda.minReplicas must not exceed keda.maxReplicas or kafka.partitions" -}}
{{- end -}}
{{- if ne (empty .Values.keda.authenticationRef) (empty .Values.keda.authModes) -}}
{{- fail "keda.authenticationRef and keda.authModes go together" -}}
{{- end -}}
{{- end -}}
{{- end -}}

{{- define "factorstream.storedFormat" -}}2{{- end -}}

{{/* Pods of two stored formats cannot run side by side. Those of format 1 have no annotation. */}}
{{- define "factorstream.checkUpgrade" -}}
{{- $name := include "factorstream.fullname" . -}}
{{- with and .Release.IsUpgrade (lookup "apps/v1" "StatefulSet" .Release.Namespace $name) -}}
{{- $running := dig "spec" "template" "metadata" "annotations" "factorstream/stored-format" "1" . -}}
{{- $wanted := include "factorstream.storedFormat" $ -}}
{{- if and (ne $running $wanted) (or .spec.replicas (dig "status" "replicas" 0 .)) -}}
{{- fail (printf "the running pods have stored format %s, and cannot work beside those of format %s. Run `kubectl scale statefulset/%s --replicas=0 --namespace %s`, wait until the pods have gone, and upgrade again; see docs/how-to/upgrade.md" $running $wanted $name $.Release.Namespace) -}}
{{- end -}}
{{- end -}}
{{- end -}}
