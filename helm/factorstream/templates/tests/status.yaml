{{- $secret := include "factorstream.monitoringSecret" . -}}
apiVersion: v1
kind: Pod
{{ include "factorstream.metadata" (dict "root" . "suffix" "test"
    "labels" (dict "app.kubernetes.io/component" "test")
    "annotations" (dict "helm.sh/hook" "test" "helm.sh/hook-delete-policy" "before-hook-creation")) }}
spec:
  {{- include "factorstream.podSettings" . | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: test
      image: {{ include "factorstream.image" . | quote }}
      imagePullPolicy: {{ .Values.image.pullPolicy }}
      command:
        - sh
        - -ec
        - |
          expect() {
            wanted=$1 path=$2
            shift 2
            got=$(curl -sS --max-time 10 -o /dev/null -w '%{http_code}' "$@" "$URL$path")
            echo "$path answered $got, and should answer $wanted"
            [ "$got" = "$wanted" ]
          }
          expect 200 /health/readiness --retry 20 --retry-delay 3 --retry-connrefused
          expect {{ ternary 200 401 .Values.auth.allowUnauthenticated }} /v1/status
          if [ -n "$CREDENTIAL" ]; then
            header=$(printf 'Authorization: Bearer %s' "$CREDENTIAL")
            expect 200 /v1/status -H "$header"
            expect 200 /v1/users/helm-test/recommendations -H "$header"
          fi
      env:
        - name: URL
          value: {{ include "factorstream.url" . }}
        {{- if .Values.https.existingSecret }}
        - name: CURL_CA_BUNDLE
          value: /etc/factorstream/https-ca/ca.crt
        {{- end }}
        {{- if $secret }}
        {{- include "factorstream.secretVariable" (list "CREDENTIAL" $secret .Values.auth.monitoring.key (not .Values.serviceMonitor.enabled)) | nindent 8 }}
        {{- end }}
      resources:
        requests: {cpu: 10m, memory: 32Mi}
        limits: {memory: 64Mi}
      securityContext:
        {{- toYaml .Values.securityContext | nindent 8 }}
  {{- with .Values.https.existingSecret }}
      volumeMounts:
        - {name: https-ca, mountPath: /etc/factorstream/https-ca, readOnly: true}
  volumes:
    - name: https-ca
      secret:
        secretName: {{ quote . }}
        items: [{key: {{ quote $.Values.https.caKey }}, path: ca.crt}]
  {{- end }}
