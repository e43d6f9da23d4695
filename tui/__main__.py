from pstep.tui.cli.main import main

main()
