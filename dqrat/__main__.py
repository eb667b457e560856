from dqrat.cli import main

raise SystemExit(main())
