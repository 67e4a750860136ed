from valuation_site.cli import main

raise SystemExit(main())
