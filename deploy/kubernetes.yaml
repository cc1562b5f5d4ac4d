# One exchange. Apply it in a namespace for each team or CI job: see docs/deployment.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: strikebook
spec:
  replicas: 1 # a second would be another exchange behind the same address
  strategy:
    type: Recreate
  selector:
    matchLabels:
      app: strikebook
  template:
    metadata:
      labels:
        app: strikebook
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: strikebook
          image: strikebook:0.1.0 # as pushed to your own registry
          args: [serve, --config, /etc/strikebook/venue.toml] # for a journal, add: --data, /data
          env:
            - name: STRIKEBOOK_TOKEN
              valueFrom:
                secretKeyRef:
                  name: strikebook
                  key: token
          startupProbe:
            httpGet: { path: /healthz, port: 17080 }
            periodSeconds: 1
            failureThreshold: 600 # with a journal, a restart first replays the day
          readinessProbe:
            httpGet: { path: /healthz, port: 17080 }
            timeoutSeconds: 5
          resources:
            requests: { cpu: "1", memory: 512Mi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - { name: journal, mountPath: /data }
            # For your own venue, add this and the volume below:
            # - { name: venue, mountPath: /etc/strikebook }
      volumes:
        - name: journal
          emptyDir: {} # outlives a crash but not the pod: use a persistentVolumeClaim for that
        # - { name: venue, configMap: { name: strikebook } }
---
apiVersion: v1
kind: Service
metadata:
  name: strikebook
spec:
  selector:
    app: strikebook
  ports:
    - { name: order, port: 17001 }
    - { name: bulk, port: 17002 }
    - { name: purge, port: 17003 }
    - { name: drop, port: 17004 }
    - { name: pitch-gap-proxy, port: 17100 }
    - { name: pitch-spin, port: 17101 }
    - { name: control, port: 17080 }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: strikebook
spec:
  podSelector:
    matchLabels:
      app: strikebook
  ingress:
    - from:
        - podSelector: {} # its own namespace only
