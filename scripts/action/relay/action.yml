name: crossover relay
description: >-
  Post the comments that the gate could not, as in a pull request from a fork. It is for a workflow_run job, and runs
  none of the pull request's code.

inputs:
  token:
    description: It needs actions read, and pull-requests write.
    default: ${{ github.token }}

runs:
  using: composite
  steps:
    - name: Download the comments
      if: github.event.workflow_run.event == 'pull_request'
      uses: actions/download-artifact@v4
      with:
        pattern: crossover-comment-*
        merge-multiple: true
        path: ${{ runner.temp }}/crossover-comments
        run-id: ${{ github.event.workflow_run.id }}
        github-token: ${{ inputs.token }}

    - name: Post them
      if: github.event.workflow_run.event == 'pull_request'
      shell: bash
      env:
        TOKEN: ${{ inputs.token }}
        HEAD_COMMIT: ${{ github.event.workflow_run.head_sha }}
        HEAD_BRANCH: ${{ github.event.workflow_run.head_branch }}
        HEAD_REPOSITORY: ${{ github.event.workflow_run.head_repository.full_name }}
      run: |
        bash "$GITHUB_ACTION_PATH/../build" ./scripts/action/github
        "$RUNNER_TEMP/crossover/bin/github" relay "$RUNNER_TEMP/crossover-comments"
