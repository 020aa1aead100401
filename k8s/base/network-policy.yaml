apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: formsink
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: formsink }
  policyTypes: [Ingress, Egress]
  # Label the namespaces of your ingress controller and your monitoring to let them in.
  ingress:
    - from: [{ namespaceSelector: { matchLabels: { formsink/access: public } } }]
      ports: [{ port: 8080 }]
    - from: [{ namespaceSelector: { matchLabels: { formsink/access: admin } } }]
      ports: [{ port: 9090 }]
  egress:
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
    # Pods of this cluster. Narrow this to your targets, the store and the collector, and add any that are outside.
    - to: [{ namespaceSelector: {} }]
    # A mail server outside it needs a rule too, for the pods that run a courier. Many clouds block port 25.
    # - to: [{ ipBlock: { cidr: 192.0.2.25/32 } }]
    #   ports: [{ port: 587 }]
