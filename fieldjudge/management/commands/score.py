from fieldjudge.management.folder_command import FolderCommand
from tracks.folder import score_command


class Command(FolderCommand):
    module = score_command
    help = module.HELP
