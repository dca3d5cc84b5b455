{{- define "factorstream.name" -}}
{{- default .Chart.Name .Values.nameOverride -}}
{{- end -}}

{{/* A StatefulSet adds 11 characters to its name in a label of at most 63. */}}
{{- define "factorstream.fullname" -}}
{{- $name := include "factorstream.name" . -}}
{{- $joined := ternary .Release.Name (printf "%s-%s" .Release.Name $name) (contains $name .Release.Name) -}}
{{- default $joined .Values.fullnameOverride | replace "." "-" | trunc 52 | trimSuffix "-" -}}
{{- end -}}

{{- define "factorstream.headless" -}}
{{- include "factorstream.fullname" . }}-headless
{{- end -}}

{{- define "factorstream.host" -}}
{{- include "factorstream.fullname" . }}.{{ .Release.Namespace }}.svc.{{ .Values.clusterDomain }}
{{- end -}}

{{- define "factorstream.scheme" -}}
{{- if .Values.https.existingSecret }}https{{ else }}http{{ end -}}
{{- end -}}

{{- define "factorstream.url" -}}
{{- include "factorstream.scheme" . }}://{{ include "factorstream.host" . }}:{{ .Values.service.port }}
{{- end -}}

{{- define "factorstream.serviceAccount" -}}
{{- $fallback := ternary (include "factorstream.fullname" .) "default" .Values.serviceAccount.create -}}
{{- default $fallback .Values.serviceAccount.name -}}
{{- end -}}

{{- define "factorstream.releaseSelector" -}}
app.kubernetes.io/name: {{ include "factorstream.name" . | quote }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{/* The instances, without the test's pod. */}}
{{- define "factorstream.selector" -}}
{{ include "factorstream.releaseSelector" . }}
app.kubernetes.io/component: server
{{- end -}}

{{- define "factorstream.labels" -}}
{{ include "factorstream.releaseSelector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end -}}

{{/* Takes root, and optionally suffix, labels and annotations. */}}
{{- define "factorstream.metadata" -}}
metadata:
  name: {{ include "factorstream.fullname" .root }}{{ with .suffix }}-{{ . }}{{ end }}
  namespace: {{ .root.Release.Namespace | quote }}
  labels:
    {{- merge (include "factorstream.labels" .root | fromYaml) (default dict .labels) | toYaml | nindent 4 }}
  {{- with .annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end -}}

{{- define "factorstream.image" -}}
{{- with .Values.image -}}
{{- .repository }}{{ if .digest }}@{{ .digest }}{{ else }}:{{ default $.Chart.AppVersion .tag }}{{ end -}}
{{- end -}}
{{- end -}}

{{/* What the instances and the test's pod have in common. */}}
{{- define "factorstream.podSettings" -}}
automountServiceAccountToken: false
# Kubernetes would set FACTORSTREAM_PORT=tcp://… beside a Service named factorstream.
enableServiceLinks: false
securityContext:
  {{- toYaml .Values.podSecurityContext | nindent 2 }}
{{- with .Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ quote . }}
  {{- end }}
{{- end }}
{{- range $field, $value := pick .Values "nodeSelector" "tolerations" "priorityClassName" }}
{{- if $value }}
{{ dict $field $value | toYaml }}
{{- end }}
{{- end }}
{{- end -}}

{{/* Takes a list of the variable, the Secret, its key and whether it may be missing. */}}
{{- define "factorstream.secretVariable" -}}
- name: {{ index . 0 }}
  valueFrom:
    secretKeyRef:
      name: {{ index . 1 | quote }}
      key: {{ index . 2 | quote }}
      optional: {{ index . 3 }}
{{- end -}}

{{- define "factorstream.monitoringSecret" -}}
{{- default .Values.auth.apiKeys.existingSecret .Values.auth.monitoring.existingSecret -}}
{{- end -}}

{{/* The labels that the ServiceMonitor gives this release's series. */}}
{{- define "factorstream.series" -}}
namespace="{{ .Release.Namespace }}",job="{{ include "factorstream.fullname" . }}"
{{- end -}}

{{- define "factorstream.mebibytes" -}}
{{- mul (regexFind "^[0-9]+" . | atoi) (ternary 1024 1 (hasSuffix "Gi" .)) -}}
{{- end -}}

{{- define "factorstream.heapMebibytes" -}}
{{- $limit := include "factorstream.mebibytes" .Values.resources.limits.memory -}}
{{- $reserve := max 512 (div $limit 5) -}}
{{- with .Values.memory.reserve }}{{ $reserve = include "factorstream.mebibytes" . }}{{ end -}}
{{- sub $limit (add $reserve (include "factorstream.mebibytes" .Values.memory.stores)) -}}
{{- end -}}
