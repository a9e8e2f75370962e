name: Tonnage
description: Write a change's score and the audit of agent files into the job's summary, with no server.

inputs:
  base:
    description: The revision to compare with. By default, the pull request's base, or else the parent commit.
    default: ${{ github.event.pull_request.base.sha }}
  head:
    description: The revision to score.
    default: ${{ github.event.pull_request.head.sha || 'HEAD' }}
  settings:
    description: A settings file, as `tonnage settings show` prints it.
    default: ""
  provider:
    description: The model provider, whose key must be in the step's environment. The estimator needs none.
    default: estimate
  audit:
    description: Whether to audit the agent files too.
    default: "true"
  binary:
    description: The path of a tonnage binary. By default it is built from this action's source, which takes minutes.
    default: ""

runs:
  using: composite
  steps:
    - name: Score the change
      shell: bash
      env:
        BASE: ${{ inputs.base }}
        HEAD: ${{ inputs.head }}
        SETTINGS: ${{ inputs.settings }}
        PROVIDER: ${{ inputs.provider }}
        AUDIT: ${{ inputs.audit }}
        BINARY: ${{ inputs.binary }}
      run: '"$GITHUB_ACTION_PATH/deploy/action.sh"'
