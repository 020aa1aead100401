apiVersion: apps/v1
kind: Deployment
metadata:
  name: formsink
spec:
  replicas: 1
  # The new pod cannot mount the volume while the old one has it.
  strategy: { type: Recreate }
  template:
    spec:
      volumes:
        - name: store
          emptyDir: null
          persistentVolumeClaim: { claimName: formsink-store }
