{{/* docs/how-to/respond-to-alerts.md says what to do about each. Every instance reports the cluster's figures, so those take max. */}}
{{- define "factorstream.alerts" -}}
{{- $s := include "factorstream.series" . -}}
{{- $max := "max by (namespace, job)" -}}
{{- $sum := "sum by (namespace, job)" -}}
{{- $limits := .Values.prometheusRule -}}
- alert: FactorStreamDown
  expr: absent(factorstream_ready{ {{- $s }}} == 1)
  for: 5m
  labels: {severity: critical, namespace: {{ quote .Release.Namespace }}, job: {{ include "factorstream.fullname" . }}}
  annotations: {summary: "No instance is ready, or none can be scraped."}
- alert: FactorStreamInstanceNotReady
  expr: factorstream_ready{ {{- $s }}} == 0 or up{ {{- $s }}} == 0
  for: 30m
  labels: {severity: warning}
  annotations: {summary: "{{ "{{ $labels.pod }}" }} has not been ready for half an hour."}
- alert: FactorStreamStalled
  expr: >-
    {{ $max }} (factorstream_lag_records{ {{- $s }}} - factorstream_delayed_records{ {{- $s }}}) > 0
    and {{ $max }} (increase(factorstream_events_total{ {{- $s }}}[5m])) == 0
    and {{ $max }} (increase(factorstream_rejected_total{ {{- $s }}}[5m])) == 0
  for: 5m
  labels: {severity: critical}
  annotations: {summary: "Records are waiting and none is being applied."}
- alert: FactorStreamLagHigh
  expr: {{ $max }} (factorstream_lag_records{ {{- $s }}} - factorstream_delayed_records{ {{- $s }}}) > {{ int $limits.lagRecords }}
  for: 15m
  labels: {severity: warning}
  annotations: {summary: "{{ "{{ $value | humanize }}" }} records are waiting to be applied."}
- alert: FactorStreamRegistryUnavailable
  expr: {{ $max }} (factorstream_delayed_records{ {{- $s }}}) > 0
  for: 10m
  labels: {severity: warning}
  annotations: {summary: "{{ "{{ $value | humanize }}" }} records are waiting for the schema registry."}
- alert: FactorStreamRejectingRecords
  expr: >-
    {{ $max }} (increase(factorstream_rejected_total{ {{- $s }}}[10m]))
    > {{ $limits.rejectedShare }} * {{ $max }} (increase(factorstream_events_total{ {{- $s }}}[10m]))
  for: 15m
  labels: {severity: warning}
  annotations: {summary: "{{ "{{ $value | humanize }}" }} records were rejected in ten minutes."}
- alert: FactorStreamReadsUnavailable
  expr: >-
    {{ $sum }} (rate(factorstream_reads_total{ {{- $s }},source="unavailable"}[5m]))
    / {{ $sum }} (rate(factorstream_reads_total{ {{- $s }}}[5m])) > 0.01
  for: 10m
  labels: {severity: critical}
  annotations: {summary: "No instance could answer {{ "{{ $value | humanizePercentage }}" }} of the reads."}
- alert: FactorStreamHttpErrors
  expr: >-
    {{ $sum }} (rate(http_server_requests_seconds_count{ {{- $s }},uri=~"/v1/.*",status=~"5..|429"}[5m]))
    / {{ $sum }} (rate(http_server_requests_seconds_count{ {{- $s }},uri=~"/v1/.*"}[5m])) > 0.05
  for: 10m
  labels: {severity: warning}
  annotations: {summary: "{{ "{{ $value | humanizePercentage }}" }} of the requests fail or are shed."}
- alert: FactorStreamSweepFailing
  expr: {{ $max }} (factorstream_sweep_last_failed{ {{- $s }}}) == 1
  for: 30m
  labels: {severity: warning}
  annotations: {summary: "Sweeps fail or are refused, so an older version is still served."}
{{- if not (has (get .Values.config "sweep-interval" | toString) (list "off" "false")) }}
- alert: FactorStreamModelStale
  expr: >-
    {{ $max }} (factorstream_model_age_seconds{ {{- $s }}}) > {{ int $limits.modelAgeSeconds }}
    and {{ $max }} (factorstream_changes_since_version{ {{- $s }}}) > 0
  for: 30m
  labels: {severity: warning}
  annotations: {summary: "The served version is {{ "{{ $value | humanizeDuration }}" }} old, and the data has changed."}
{{- end }}
- alert: FactorStreamCoverageLow
  expr: >-
    {{ $max }} (factorstream_live_coverage{ {{- $s }}}) < {{ $limits.minCoverage }}
    and {{ $max }} (factorstream_ratings{ {{- $s }}}) > 1000
  for: 1h
  labels: {severity: warning}
  annotations: {summary: "The 90% intervals hold only {{ "{{ $value | humanizePercentage }}" }} of new ratings."}
- alert: FactorStreamHeapNearlyFull
  expr: >-
    min_over_time(sum by (namespace, job, pod) (jvm_memory_used_bytes{ {{- $s }},area="heap"})[10m:30s])
    / sum by (namespace, job, pod) (jvm_memory_max_bytes{ {{- $s }},area="heap"} > 0) > 0.85
  for: 5m
  labels: {severity: warning}
  annotations: {summary: "The heap of {{ "{{ $labels.pod }}" }} stays {{ "{{ $value | humanizePercentage }}" }} full."}
{{- end -}}
