apiVersion: apps/v1
kind: Deployment
metadata:
  name: formsink
spec:
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  template:
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: formsink, app.kubernetes.io/component: sink }
      containers:
        - name: formsink
          args: [serve, --config, /etc/formsink/config/formsink.yaml, --host, 0.0.0.0, --no-courier]
          env:
            - name: FORMSINK_STORE
              value: null
              valueFrom: { secretKeyRef: { name: formsink, key: store } }
          volumeMounts:
            - { mountPath: /var/lib/formsink, $patch: delete }
      volumes:
        - { name: store, $patch: delete }
