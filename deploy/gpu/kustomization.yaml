apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../base]
images:
  - name: forecast-server
    newName: forecast-server-cuda
patches:
  - patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: forecast
      spec:
        template:
          spec:
            nodeSelector: {nvidia.com/gpu.present: "true"}
            tolerations: [{key: nvidia.com/gpu, operator: Exists, effect: NoSchedule}]
            containers:
              - name: server
                env: [{name: Inference__Device, value: cuda}]
                resources:
                  requests: {memory: 2Gi}
                  limits: {memory: 6Gi, nvidia.com/gpu: 1}
