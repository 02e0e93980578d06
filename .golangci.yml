version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - misspell
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
  exclusions:
    presets:
      - std-error-handling
  settings:
    # The direction of imports, as in docs/architecture.md: of our own packages, each folder may use only these.
    depguard:
      rules:
        server:
          files: ["${config-path}/server/**"]
          list-mode: lax
          allow: [ninetty/basic, ninetty/config, ninetty/machines, ninetty/server, ninetty/storage, ninetty/terminals, ninetty/timeslice]
          deny: [{pkg: ninetty, desc: against the direction of imports}]
        basic:
          files: ["${config-path}/basic/**"]
          list-mode: lax
          allow: [ninetty/basic, ninetty/machines, ninetty/timeslice]
          deny: [{pkg: ninetty, desc: against the direction of imports}]
        machines:
          files: ["${config-path}/machines/**"]
          list-mode: lax
          allow: [ninetty/machines, ninetty/timeslice]
          deny: [{pkg: ninetty, desc: against the direction of imports}]
        terminals:
          files: ["${config-path}/terminals/**"]
          list-mode: lax
          allow: [ninetty/terminals]
          deny: [{pkg: ninetty, desc: against the direction of imports}]
        timeslice:
          files: ["${config-path}/timeslice/**"]
          list-mode: lax
          allow: [ninetty/timeslice]
          deny: [{pkg: ninetty, desc: against the direction of imports}]
        storage:
          files: ["${config-path}/storage/**"]
          list-mode: lax
          allow: [ninetty/storage]
          deny: [{pkg: ninetty, desc: against the direction of imports}]
        config:
          files: ["${config-path}/config/**"]
          list-mode: lax
          allow: [ninetty/config]
          deny: [{pkg: ninetty, desc: against the direction of imports}]
    misspell:
      mode: restricted
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
