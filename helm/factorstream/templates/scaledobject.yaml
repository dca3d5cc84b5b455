{{- if .Values.keda.enabled -}}
{{- $series := include "factorstream.series" . -}}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
{{ include "factorstream.metadata" (dict "root" .) }}
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: StatefulSet
    name: {{ include "factorstream.fullname" . }}
  minReplicaCount: {{ .Values.keda.minReplicas }}
  maxReplicaCount: {{ min .Values.keda.maxReplicas .Values.kafka.partitions }}
  advanced:
    horizontalPodAutoscalerConfig:
      # KEDA's own name for it could pass 63 characters.
      name: {{ include "factorstream.fullname" . }}
      behavior:
        {{- toYaml .Values.keda.behavior | nindent 8 }}
  triggers:
    - type: prometheus
      metricType: AverageValue
      metadata:
        serverAddress: {{ .Values.keda.prometheusUrl | quote }}
        # More instances do nothing for records that wait for the schema registry.
        query: {{ printf "max(factorstream_lag_records{%s} - factorstream_delayed_records{%s})" $series $series | quote }}
        threshold: {{ int .Values.keda.lagPerReplica | quote }}
        # A missing series must not read as no lag.
        ignoreNullValues: "false"
        {{- with .Values.keda.authModes }}
        authModes: {{ quote . }}
        {{- end }}
      {{- with .Values.keda.authenticationRef }}
      authenticationRef:
        name: {{ quote . }}
      {{- end }}
{{- end }}
