{{- if .Values.networkPolicy.enabled -}}
{{- $release := dict "podSelector" (dict "matchLabels" (include "factorstream.releaseSelector" . | fromYaml)) -}}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
{{ include "factorstream.metadata" (dict "root" .) }}
spec:
  podSelector:
    matchLabels:
      {{- include "factorstream.selector" . | nindent 6 }}
  policyTypes: [Ingress{{ if .Values.networkPolicy.egress }}, Egress{{ end }}]
  ingress:
    - ports: [{protocol: TCP, port: {{ .Values.containerPort }}}]
      from:
        {{- prepend .Values.networkPolicy.from $release | toYaml | nindent 8 }}
  {{- with .Values.networkPolicy.egress }}
  egress:
    - ports: [{protocol: UDP, port: 53}, {protocol: TCP, port: 53}]
    - ports: [{protocol: TCP, port: {{ $.Values.containerPort }}}]
      to:
        {{- list $release | toYaml | nindent 8 }}
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
