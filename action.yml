name: crossover gate
description: Fail if a change makes Go benchmarks slower, and say why in the step summary and on the pull request.

inputs:
  packages:
    description: The packages whose benchmarks to run, with spaces between them.
    default: ./...
  args:
    description: More arguments for tune gate or tune history, one on each line. Nothing in them is expanded.
    default: ''
  base:
    description: A branch, tag or commit whose merge base with HEAD is the base. By default it follows from the event.
    default: ''
  working-directory:
    description: The folder to run in.
    default: .
  comment:
    description: Whether to keep a comment on the pull request, true or false.
    default: 'true'
  accept-label:
    description: >-
      The label by which a pull request's regressions pass. With a colon and a pattern after it, only those that match
      do. Empty for none.
    default: accept-regression
  warm:
    description: Whether only to fill the build cache, true or false. That is for pushes to the default branch.
    default: 'false'
  shard:
    description: >-
      The part of the benchmarks that this job of a matrix measures, such as 2/4. It uploads that for the job with join,
      which gives the verdict and the comment.
    default: ''
  join:
    description: Whether only to judge the shards that earlier jobs have uploaded, true or false.
    default: 'false'
  history:
    description: >-
      A branch, which is made if need be. If it is set, the pushed commits are added to the store of tune history
      there, in the place of a run of the gate. It needs contents write.
    default: ''
  name:
    description: Tells this gate's comment, cache and shards from those of another in the same workflow.
    default: ''
  token:
    description: For the comment. It needs pull-requests write; without that the comment is uploaded for the relay.
    default: ${{ github.token }}

outputs:
  base:
    description: The commit that the change was compared with.
    value: ${{ steps.base.outputs.commit }}
  exit-code:
    description: That of tune.
    value: ${{ steps.gate.outputs.exit-code }}
  folder:
    description: The folder with the samples, the profiles and gate.html, or with history.html, to upload as an artifact.
    value: ${{ steps.gate.outputs.folder }}

# A value reaches a script only through its environment, so no name can become a command.
runs:
  using: composite
  steps:
    - name: Find the base
      id: base
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        NAME: ${{ github.workflow }} ${{ github.job }} ${{ strategy.job-index }} ${{ inputs.name }}
        GROUP: ${{ inputs.name }}
        GIVEN: ${{ inputs.base }}
        PULL_HEAD: ${{ github.event.pull_request.head.sha }}
        PULL_BASE: ${{ github.event.pull_request.base.sha }}
        QUEUE_BASE: ${{ github.event.merge_group.base_sha }}
        BEFORE: ${{ github.event.before }}
        DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action/base"

    - name: Restore the build cache
      id: cache
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/crossover/cache
        key: crossover-${{ runner.os }}-${{ runner.arch }}-${{ steps.base.outputs.name }}-${{ github.sha }}
        restore-keys: crossover-${{ runner.os }}-${{ runner.arch }}-${{ steps.base.outputs.name }}-

    - name: Build the client for GitHub
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action/build" ./scripts/action/github

    - name: Read the labels
      id: labels
      if: inputs.accept-label && github.event.pull_request.number
      shell: bash
      env:
        TOKEN: ${{ inputs.token }}
        PULL_REQUEST: ${{ github.event.pull_request.number }}
        LABEL: ${{ inputs.accept-label }}
        LABELS: ${{ toJSON(github.event.pull_request.labels.*.name) }}
      run: '"$RUNNER_TEMP/crossover/bin/github" labels'

    - name: Download the shards
      if: inputs.join == 'true'
      uses: actions/download-artifact@v4
      with:
        pattern: crossover-shard-${{ steps.base.outputs.group }}-*
        path: ${{ runner.temp }}/crossover/shards-${{ steps.base.outputs.group }}

    - name: Gate
      id: gate
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        BASE: ${{ steps.base.outputs.commit }}
        PACKAGES: ${{ inputs.packages }}
        ARGS: ${{ inputs.args }}
        ACCEPT: ${{ steps.labels.outputs.accept }}
        ACCEPTED_BY: ${{ steps.labels.outputs.by }}
        WARM: ${{ inputs.warm }}
        SHARD: ${{ inputs.shard }}
        JOIN: ${{ inputs.join }}
        GROUP: ${{ steps.base.outputs.group }}
        HISTORY: ${{ inputs.history }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action/gate"

    - name: Upload the shard
      if: steps.gate.outputs.shard
      uses: actions/upload-artifact@v4
      with:
        name: crossover-shard-${{ steps.base.outputs.group }}-${{ steps.gate.outputs.shard }}-${{ runner.os }}-${{ runner.arch }}
        path: ${{ steps.gate.outputs.folder }}
        overwrite: true

    - name: Save the build cache
      if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/crossover/cache
        key: ${{ steps.cache.outputs.cache-primary-key }}

    - name: Comment on the pull request
      id: comment
      if: inputs.comment == 'true' && inputs.shard == '' && inputs.history == '' && github.event.pull_request.number
      shell: bash
      env:
        TOKEN: ${{ inputs.token }}
        PULL_REQUEST: ${{ github.event.pull_request.number }}
        NAME: ${{ steps.base.outputs.name }}
        FOLDER: ${{ steps.gate.outputs.folder }}
      run: '"$RUNNER_TEMP/crossover/bin/github" comment "$FOLDER/summary.md"'

    - name: Upload the comment for the relay
      if: steps.comment.outputs.unposted
      uses: actions/upload-artifact@v4
      with:
        name: crossover-comment-${{ steps.base.outputs.name }}
        path: ${{ steps.comment.outputs.unposted }}
        overwrite: true
        retention-days: 1

    - name: Verdict
      shell: bash
      env:
        CODE: ${{ steps.gate.outputs.exit-code }}
      run: exit "$CODE"
