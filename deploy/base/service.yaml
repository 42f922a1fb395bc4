apiVersion: v1
kind: Service
metadata:
  name: forecast
spec:
  selector: {app.kubernetes.io/name: forecast}
  ports:
    - {name: http, port: 5080, targetPort: http, appProtocol: http}
    - {name: grpc, port: 5081, targetPort: grpc, appProtocol: kubernetes.io/h2c}
