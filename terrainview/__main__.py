"""`python -m terrainview`."""

from terrainview.cli import main

raise SystemExit(main())
