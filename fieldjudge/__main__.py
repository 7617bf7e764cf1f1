from fieldjudge.cli import main

main()
