{{- if .Values.dashboard.enabled -}}
apiVersion: v1
kind: ConfigMap
{{ include "factorstream.metadata" (dict "root" . "suffix" "dashboard" "labels" .Values.dashboard.labels "annotations" .Values.dashboard.annotations) }}
data:
  factorstream.json: |
    {{- .Files.Get "dashboards/factorstream.json" | trim | nindent 4 }}
{{- end }}
