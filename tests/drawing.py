"""Runs programs that draw, and reads their pictures."""
from PIL import Image
from playing import ScenarioTest

BLACK, WHITE, RED, GREEN, BLUE = (0, 0, 0), (255, 255, 255), (255, 0, 0), (0, 255, 0), (0, 0, 255)


def read_picture(file):
    with Image.open(file) as picture:
        return picture.convert("RGB")


def places_of(picture, colour):
    return {(at % picture.width, at // picture.width) for at, found in enumerate(picture.getdata()) if found == colour}


def box_around(places):
    """As x, y, width and height."""
    columns, rows = zip(*places)
    return min(columns), min(rows), max(columns) - min(columns) + 1, max(rows) - min(rows) + 1


class DrawingTest(ScenarioTest):
    def picture_of(self, source, *options, size=(64, 48), **keywords):
        """The screen after a run in virtual time. What the program prints is left in `printed`."""
        self.printed = self.run_program(source, "--virtual-time", "--set=display.png=screen.png",
                                        f"--set=display.width={size[0]}", f"--set=display.height={size[1]}", *options,
                                        **keywords)
        return read_picture(self.folder / "screen.png")

    def draw(self, body, *options, **keywords):
        return self.picture_of(f"int main() {{\n{body}\nreturn 0;\n}}\n", *options, **keywords)
