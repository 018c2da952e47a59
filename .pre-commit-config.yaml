# The pinned tools of ./run check, rather than second copies of them.
repos:
  - repo: local
    hooks:
      - id: check
        name: ./run check
        entry: ./run check
        language: system
        pass_filenames: false
        always_run: true
