# Both roles read their variables from the secret `tonnage`; docs/operations.md shows how to make it.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [web.yaml, worker.yaml]
images:
  # Where you pushed the image that deploy/Dockerfile builds.
  - name: tonnage
    newName: registry.example.com/tonnage
    newTag: 0.1.0
