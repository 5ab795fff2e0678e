from chalicelib.cli import main

main(prog_name="stationhouse")
