from jointfe.cli import main

main()
