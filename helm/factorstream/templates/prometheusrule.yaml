{{- if .Values.prometheusRule.enabled -}}
{{- $rules := list -}}
{{- range include "factorstream.alerts" . | fromYamlArray -}}
{{- if not (has .alert $.Values.prometheusRule.disabled) }}{{ $rules = append $rules . }}{{ end -}}
{{- end -}}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
{{ include "factorstream.metadata" (dict "root" . "labels" .Values.prometheusRule.labels) }}
spec:
  groups:
    - name: {{ include "factorstream.fullname" . }}
      rules:
        {{- toYaml $rules | nindent 8 }}
{{- end }}
