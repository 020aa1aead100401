profiles: ../profiles
templates: ../templates
forms: ../forms
secret: ${FORMSINK_SECRET}
store: ${FORMSINK_STORE}
# The ingress controller.
trustProxy: 1
admin:
  # For Prometheus and the kubelet. The network policy keeps others out.
  host: 0.0.0.0
  port: 9090
  token: ${FORMSINK_ADMIN_TOKEN}
# These keep the process inside the pod's memory limit.
limits: { body: 10MB, buffer: 64MB, document: 20MB, nodes: 200000, cache: 32MB }
targets:
  crm:
    url: ${CRM_URL}
    methods: [post]
    delivery: ${CRM_DELIVERY}
    allowUnsigned: false
