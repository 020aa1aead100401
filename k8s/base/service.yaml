apiVersion: v1
kind: Service
metadata:
  name: formsink
spec:
  selector: { app.kubernetes.io/name: formsink, app.kubernetes.io/component: sink }
  ports:
    - { name: http, port: 80, targetPort: http }
