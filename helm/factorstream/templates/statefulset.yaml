{{- include "factorstream.check" . -}}
{{- include "factorstream.checkUpgrade" . -}}
{{- $selector := include "factorstream.selector" . | fromYaml -}}
apiVersion: apps/v1
kind: StatefulSet
{{ include "factorstream.metadata" (dict "root" .) }}
spec:
  {{- if not .Values.keda.enabled }}
  replicas: {{ .Values.replicaCount }}
  {{- else if .Release.IsUpgrade }}
  {{- /* KEDA owns the count, but an upgrade that dropped the field would set it to 1. */}}
  {{- with lookup "apps/v1" "StatefulSet" .Release.Namespace (include "factorstream.fullname" .) }}
  replicas: {{ .spec.replicas }}
  {{- end }}
  {{- end }}
  serviceName: {{ include "factorstream.headless" . }}
  # Started one by one, the first pod would have to restore every partition before the second could start.
  podManagementPolicy: Parallel
  updateStrategy:
    type: RollingUpdate
  minReadySeconds: {{ .Values.minReadySeconds }}
  selector:
    matchLabels:
      {{- toYaml $selector | nindent 6 }}
  template:
    metadata:
      labels:
        {{- merge (include "factorstream.labels" . | fromYaml) $selector .Values.podLabels | toYaml | nindent 8 }}
      annotations:
        checksum/options: {{ include "factorstream.options" . | sha256sum | quote }}
        factorstream/stored-format: {{ include "factorstream.storedFormat" . | quote }}
        {{- with .Values.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      {{- include "factorstream.podSettings" . | nindent 6 }}
      serviceAccountName: {{ include "factorstream.serviceAccount" . }}
      terminationGracePeriodSeconds: {{ .Values.terminationGracePeriodSeconds }}
      {{- with .Values.affinity }}
      affinity:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- with .Values.topologySpreadConstraints }}
      topologySpreadConstraints:
        {{- range . }}
        - {{ merge (dict "labelSelector" (default (dict "matchLabels" $selector) .labelSelector)) . | toYaml | indent 10 | trim }}
        {{- end }}
      {{- end }}
      containers:
        - name: factorstream
          image: {{ include "factorstream.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args: [serve, --config, /etc/factorstream/options/factorstream.yaml]
          env:
            {{- include "factorstream.environment" . | nindent 12 }}
          {{- with .Values.extraEnvFrom }}
          envFrom:
            {{- toYaml . | nindent 12 }}
          {{- end }}
          ports:
            - name: http
              containerPort: {{ .Values.containerPort }}
          {{- range $probe, $path := dict "startup" "liveness" "liveness" "liveness" "readiness" "readiness" }}
          {{ $probe }}Probe:
            httpGet:
              path: /health/{{ $path }}
              port: http
              scheme: {{ include "factorstream.scheme" $ | upper }}
            {{- get $.Values.probes $probe | toYaml | nindent 12 }}
          {{- end }}
          {{- with .Values.drainSeconds }}
          lifecycle:
            preStop:
              exec:
                command: [sleep, {{ quote . }}]
          {{- end }}
          resources:
            {{- toYaml .Values.resources | nindent 12 }}
          securityContext:
            {{- toYaml .Values.securityContext | nindent 12 }}
          # A refusal to start is one line of the log; this puts it in `kubectl describe pod`.
          terminationMessagePolicy: FallbackToLogsOnError
          volumeMounts:
            - {name: data, mountPath: /var/lib/factorstream}
            # RocksDB and the compression libraries unpack native code here.
            - {name: tmp, mountPath: /tmp}
            - {name: options, mountPath: /etc/factorstream/options, readOnly: true}
            {{- if .Values.https.existingSecret }}
            - {name: https, mountPath: /etc/factorstream/https, readOnly: true}
            {{- end }}
            {{- include "factorstream.sharedMounts" . | nindent 12 }}
      volumes:
        {{- if not .Values.persistence.enabled }}
        - name: data
          emptyDir: {sizeLimit: {{ .Values.persistence.size }}}
        {{- end }}
        - name: tmp
          emptyDir: {sizeLimit: 256Mi}
        - name: options
          configMap:
            name: {{ include "factorstream.fullname" . }}
        {{- with .Values.https.existingSecret }}
        - name: https
          secret:
            secretName: {{ quote . }}
            items: [{key: {{ quote $.Values.https.keystoreKey }}, path: keystore.p12}]
        {{- end }}
        {{- include "factorstream.sharedVolumes" . | nindent 8 }}
  {{- if .Values.persistence.enabled }}
  persistentVolumeClaimRetentionPolicy:
    whenScaled: {{ .Values.persistence.whenScaled }}
    whenDeleted: {{ .Values.persistence.whenDeleted }}
  # Kubernetes refuses any change here, so nothing in it may depend on the chart's version.
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.persistence.storageClass }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests:
            storage: {{ .Values.persistence.size }}
  {{- end }}
