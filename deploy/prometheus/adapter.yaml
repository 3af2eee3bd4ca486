# Values for prometheus-adapter's Helm chart. Every replica reports the whole queue, so replicas are not added up.
rules:
  external:
    - seriesQuery: classgate_queue_depth{namespace!=""}
      resources:
        overrides:
          namespace: {resource: namespace}
      name: {as: classgate_unfinished_jobs}
      metricsQuery: sum(max by (state) (<<.Series>>{<<.LabelMatchers>>}))
