from relcore.cli import main

main()
