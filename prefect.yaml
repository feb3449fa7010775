# Povo's deployments on a work pool, for runs beyond one machine: see docs/operations.md.
# Each worker has Povo installed, and names its own folders in POVO_DATA and POVO_OUT.
name: povo

definitions:
  deployment: &on-the-pool
    parameters:
      settings: {}
    work_pool:
      name: povo
      job_variables:
        env:
          DO_NOT_TRACK: "1"
          PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
          PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS: "false"

# The code comes with the installed package. With no step at all, Prefect would add one that
# needs this folder to exist on every worker.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: .

deployments:
  - <<: *on-the-pool
    name: annual
    entrypoint: povo.flows.annual.annual_estimate
    schedules:
      - {slug: yearly, cron: "0 6 1 8 *", timezone: America/Sao_Paulo}

  - <<: *on-the-pool
    name: watch
    entrypoint: povo.flows.watch.watch_ibge
    schedules:
      - {slug: weekly, cron: "0 5 * * 1", timezone: America/Sao_Paulo}

  - <<: *on-the-pool
    name: download
    entrypoint: povo.flows.download.download_data

  - <<: *on-the-pool
    name: backtest
    entrypoint: povo.flows.backtest.backtest_census

  - <<: *on-the-pool
    name: study
    entrypoint: povo.flows.study.planning_study

  - <<: *on-the-pool
    name: rates
    entrypoint: povo.flows.rates.estimate_rates

  - <<: *on-the-pool
    name: boundary-change
    entrypoint: povo.flows.boundary_change.change_boundary

  - <<: *on-the-pool
    name: explain
    entrypoint: povo.flows.explain.explain_figure

  - <<: *on-the-pool
    name: diff
    entrypoint: povo.flows.diff.diff_runs

  - <<: *on-the-pool
    name: publish
    entrypoint: povo.flows.publish.publish_edition
