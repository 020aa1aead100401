# One replica, with SQLite on a volume.
# `bases` and `patchesStrategicMerge` draw a warning from newer kubectl, but are all that 1.20 understands.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
bases: [../../base]
resources: [volume.yaml]
patchesStrategicMerge: [deployment.yaml]
configMapGenerator:
  - name: formsink-env
    behavior: merge
    literals: [CRM_DELIVERY=fallback]
