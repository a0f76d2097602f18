from sudocqual.cli import main

main()
