apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: forecast
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: forecast}
  minReplicas: 2
  # Each replica may open 20 connections, and a stock PostgreSQL allows 100.
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: forecast
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: forecast}
