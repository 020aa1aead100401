apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: formsink
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: formsink }
  # Each pod may open 10 connections to PostgreSQL, whose default allows 100.
  minReplicas: 2
  maxReplicas: 6
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: AverageValue, averageValue: 600m }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: formsink
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: formsink, app.kubernetes.io/component: sink }
