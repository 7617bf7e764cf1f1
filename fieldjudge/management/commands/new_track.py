from fieldjudge.management.folder_command import FolderCommand
from tracks.folder import new_track_command


class Command(FolderCommand):
    module = new_track_command
    help = module.HELP
