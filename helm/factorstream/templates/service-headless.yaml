apiVersion: v1
kind: Service
{{ include "factorstream.metadata" (dict "root" . "suffix" "headless" "labels" (dict "app.kubernetes.io/component" "peers")) }}
spec:
  clusterIP: None
  # A pod owns partitions before it is ready, and its peers forward reads to it by name.
  publishNotReadyAddresses: true
  selector:
    {{- include "factorstream.selector" . | nindent 4 }}
  ports:
    - name: http
      port: {{ .Values.containerPort }}
      targetPort: http
      appProtocol: {{ include "factorstream.scheme" . }}
