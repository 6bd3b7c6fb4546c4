"""The published ROS and GIS maps, with the options that each needs."""
import dataclasses
import os
import pathlib

import yaml

from support.importing import Part
from support.service import ROOT

MAPS = pathlib.Path(os.environ.get("PUBLISHED_MAPS", ROOT.parent / "shared/maps"))
OFFICE = {"project": "true", "select": "type=wall,window", "boundary": "type=building_outline"}
FORK = [[-0.15, 0.2], [0.15, 0.2], [0.15, 0.15], [0.4, 0.15], [0.4, 0.1], [0.15, 0.1]]
ROBOTS = {"disc": ("radius", "0.22"),
          "box": ("footprint", "[[0.4, 0.25], [-0.4, 0.25], [-0.4, -0.25], [0.4, -0.25]]"),
          "forklift": ("footprint", str(FORK + [[x, -y] for x, y in reversed(FORK)]))}


@dataclasses.dataclass
class PublishedMap:
    file: str
    options: dict[str, str] = dataclasses.field(default_factory=dict)
    mask: str | None = None

    def ros_files(self) -> list[pathlib.Path]:
        return [MAPS / file for file in (self.file, self.mask) if file and file.endswith(".yaml")]

    def parts(self, robot: str) -> list[Part]:
        parts: list[Part] = [("map", (MAPS / self.file).read_bytes()), *self.options.items(),
                             ROBOTS[robot]]
        if self.mask:
            parts.append(("keepout", (MAPS / self.mask).read_bytes()))
        for name, path in zip(("image", "keepout_image"), self.ros_files()):
            image = path.with_name(yaml.safe_load(path.read_text())["image"])
            parts.append((name, image.read_bytes()))
        return parts


PUBLISHED = {
    "aws-warehouse": PublishedMap("ros/aws_small_warehouse/map.yaml"),
    "depot": PublishedMap("ros/nav2/depot.yaml"),
    "depot-masked": PublishedMap("ros/nav2/depot.yaml", mask="ros/nav2/depot_keepout.yaml"),
    "depot-mask": PublishedMap("ros/nav2/depot_keepout.yaml"),
    "tb3-sandbox": PublishedMap("ros/nav2/tb3_sandbox.yaml"),
    "nav2-warehouse": PublishedMap("ros/nav2/warehouse.yaml"),
    "stata-basement": PublishedMap("ros/stata_basement/stata_basement.yaml"),
    "willow": PublishedMap("ros/willow/willow-2010-02-18-0.10.yaml"),
    "westport-ground": PublishedMap("geojson/westport-house-floor-gf.geojson", OFFICE),
    "westport-2": PublishedMap("geojson/westport-house-floor-2.geojson", OFFICE),
    "bubenec": PublishedMap("geojson/bubenec-blocks.wkt"),
}
