apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - network-policy.yaml
# A ConfigMap is flat, so each folder of the project has its own. Their names carry a hash: a change rolls the pods.
configMapGenerator:
  - name: formsink-config
    files: [project/formsink.yaml]
  - name: formsink-profiles
    files: [project/contact.properties]
  - name: formsink-templates
    files: [project/contact.json]
  - name: formsink-forms
    files: [project/contact.yaml]
  - name: formsink-env
    literals:
      - CRM_URL=http://crm.default.svc/api/
      - CRM_DELIVERY=sync
