apiVersion: v1
kind: ConfigMap
{{ include "factorstream.metadata" (dict "root" .) }}
data:
  factorstream.yaml: |
    {{- include "factorstream.options" . | nindent 4 }}
