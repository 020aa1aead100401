apiVersion: apps/v1
kind: Deployment
metadata:
  name: formsink-courier
spec:
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: formsink, app.kubernetes.io/component: courier }
  template:
    metadata:
      labels: { app.kubernetes.io/name: formsink, app.kubernetes.io/component: courier }
    spec:
      automountServiceAccountToken: false
      # The Service would otherwise add FORMSINK_PORT and the like to the environment.
      enableServiceLinks: false
      # More than shutdown.pause and shutdown.drain together, which come to 40 s by default.
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: formsink
          image: formsink:0.1.0
          args: [courier, --config, /etc/formsink/config/formsink.yaml]
          envFrom:
            - configMapRef: { name: formsink-env }
          env:
            - name: FORMSINK_SECRET
              valueFrom: { secretKeyRef: { name: formsink, key: secret } }
            - name: FORMSINK_ADMIN_TOKEN
              valueFrom: { secretKeyRef: { name: formsink, key: admin-token } }
            - name: FORMSINK_STORE
              valueFrom: { secretKeyRef: { name: formsink, key: store } }
          ports:
            - { name: admin, containerPort: 9090 }
          startupProbe: { httpGet: { path: /healthz, port: admin }, periodSeconds: 1, failureThreshold: 30 }
          livenessProbe: { httpGet: { path: /healthz, port: admin }, timeoutSeconds: 10 }
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: config, mountPath: /etc/formsink/config, readOnly: true }
            - { name: profiles, mountPath: /etc/formsink/profiles, readOnly: true }
            - { name: templates, mountPath: /etc/formsink/templates, readOnly: true }
            - { name: forms, mountPath: /etc/formsink/forms, readOnly: true }
      volumes:
        - { name: config, configMap: { name: formsink-config } }
        - { name: profiles, configMap: { name: formsink-profiles } }
        - { name: templates, configMap: { name: formsink-templates } }
        - { name: forms, configMap: { name: formsink-forms } }
