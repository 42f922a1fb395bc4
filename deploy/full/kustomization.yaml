# The service with training, which POST /v1/ahead needs.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../base]
images:
  # Add newName with the image that you pushed. The patch sets this name, whatever the base calls its own.
  - name: forecast-server-full
    newTag: 0.2.0
patches:
  - patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: forecast
      spec:
        template:
          spec:
            nodeSelector: {kubernetes.io/arch: amd64}
            initContainers:
              - name: migrate
                image: forecast-server-full
            containers:
              - name: server
                image: forecast-server-full
                # The service keeps the base's share of memory, and a fit has its 2 GiB on top.
                env: [{name: Limits__MemoryBytes, value: "1073741824"}]
                resources:
                  requests: {memory: 1Gi}
                  limits: {memory: 4Gi}
