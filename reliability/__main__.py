from reliability.cli.main import main

main(prog_name="relidb")
