from hypnoflow.cli import main

raise SystemExit(main())
