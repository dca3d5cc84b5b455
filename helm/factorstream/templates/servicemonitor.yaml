{{- if .Values.serviceMonitor.enabled -}}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
{{ include "factorstream.metadata" (dict "root" . "labels" .Values.serviceMonitor.labels) }}
spec:
  # The headless Service alone, or each pod would be scraped twice.
  selector:
    matchLabels:
      {{- include "factorstream.releaseSelector" . | nindent 6 }}
      app.kubernetes.io/component: peers
  endpoints:
    - port: http
      path: /prometheus
      interval: {{ .Values.serviceMonitor.interval }}
      {{- with .Values.https.existingSecret }}
      scheme: https
      tlsConfig:
        serverName: {{ include "factorstream.host" $ }}
        ca:
          secret: {name: {{ quote . }}, key: {{ quote $.Values.https.caKey }}}
      {{- end }}
      {{- if not .Values.auth.allowUnauthenticated }}
      authorization:
        type: Bearer
        credentials:
          name: {{ include "factorstream.monitoringSecret" . | quote }}
          key: {{ .Values.auth.monitoring.key | quote }}
      {{- end }}
      relabelings:
        - action: replace
          targetLabel: job
          replacement: {{ include "factorstream.fullname" . }}
{{- end }}
