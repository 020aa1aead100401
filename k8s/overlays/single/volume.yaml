apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: formsink-store
spec:
  # Use block storage. SQLite's locks do not hold on a network file system.
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 5Gi }
