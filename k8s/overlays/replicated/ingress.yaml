apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: formsink
  annotations:
    # As limits.body. Other controllers have a setting of their own.
    nginx.ingress.kubernetes.io/proxy-body-size: 10m
spec:
  tls:
    - { hosts: [forms.example.org], secretName: formsink-tls }
  rules:
    - host: forms.example.org
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: { name: formsink, port: { name: http } }
