# Prometheus alert rules. Every replica reports the same queue, hence max.
groups:
  - name: formsink
    rules:
      - alert: FormsinkPostsFailing
        expr: |
          sum by (target) (rate(formsink_submissions_total{code=~"target_(failed|unreachable|timeout)|overloaded|internal_error"}[5m]))
            / sum by (target) (rate(formsink_submissions_total[5m])) > 0.05
        for: 5m
        labels: { severity: critical }
        annotations: { summary: Over 5% of posts fail through no fault of the visitor. }
      - alert: FormsinkStoreDown
        expr: min(formsink_store_up) == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: The store cannot be reached. Rendered forms and queued posts get 503. }
      - alert: FormsinkQueueStuck
        expr: max by (target) (formsink_queue_oldest_age_seconds) > 1800
        labels: { severity: warning }
        annotations: { summary: A delivery has waited for over 30 minutes. }
      - alert: FormsinkDeliveriesNeedAnOperator
        expr: max by (target, state) (formsink_queue_depth{state=~"failed|uncertain"}) > 0
        labels: { severity: warning }
        annotations: { summary: Deliveries wait to be retried or discarded. }
      - alert: FormsinkFlowsHalfDone
        expr: max by (form) (formsink_flows_half_done) > 0
        for: 10m
        labels: { severity: warning }
        annotations: { summary: Flows have stopped halfway. They wait to be resumed or undone. }
