"""`readon`, with every visitor marked as simulated, which no link can do."""

from readon.cli.main import main
from readon.store.studies.kinds import ParticipantKind
from readon.studies.flow import arrival

# Each worker process imports this file again.
arrival._kind = lambda info, given: ParticipantKind.SIMULATED

if __name__ == "__main__":
    main()
