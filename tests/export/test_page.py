import base64
import hashlib
import json
import zlib
from html.parser import HTMLParser

import numpy as np
import pytest

from explorer import Problem, ProblemError, load, search
from explorer.export import page
from explorer.export.save import render, save
from explorer.player import bundle
from explorer.problem.model import compiled
from explorer.scene.scene import make_scene

pytestmark = pytest.mark.slow


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.elements = []
        self.feed(data.decode())
        self.document = json.loads(self.find("script", id="scenes")["text"])
        self.variants = self.document["variants"]

    def handle_starttag(self, tag, attributes):
        self.elements.append({"tag": tag, "text": "", **dict(attributes)})

    def handle_endtag(self, tag):
        self.elements.append({"tag": f"/{tag}", "text": ""})

    def handle_data(self, data):
        if self.elements:
            self.elements[-1]["text"] += data

    def find(self, tag, **attributes):
        [found] = [each for each in self.elements if each.items() >= {"tag": tag, **attributes}.items()]
        return found


def unpack(array):
    kind = np.dtype(array["type"]).newbyteorder("<")
    planes = np.frombuffer(zlib.decompress(base64.b64decode(array["packed"])), np.uint8)
    return np.frombuffer(planes.reshape(kind.itemsize, -1).T.tobytes(), kind)


@pytest.mark.parametrize(
    ("integer", "stride", "first", "on"),
    [(False, 1, "00", (2, True)), (["y"], 3, "11", (3, ["y"])), (True, 1, "01", (2, True))],
)
def test_each_setting_of_the_toggles_holds_the_engines_run(integer, stride, first, on):
    problem, options = load("rounding").replace(integer=integer), {"blocks": 7, "fit": True, "start": "paper"}
    result = Page(render(make_scene(problem, stride=stride, **options), "html", "dark"))
    assert (result.document["first"], result.document["theme"]) == (first, "dark")
    assert result.variants.keys() == {"00", "10", "01", "11"}
    for key, variant in result.variants.items():
        expected = problem.replace(integer=on[1] if key[1] == "1" else False)
        run = search(expected, stride=on[0] if key[0] == "1" else 1, **options)
        scene = variant["scene"]
        assert unpack(scene["staircase"]["f"]).tolist() == run.records.f.tolist()
        assert [axis["whole"] for axis in scene["axes"]] == list(compiled(expected).integers)
        assert (int(scene["stride"], 16), len(scene["thinning"])) == (run.options.stride, 7)
        assert "outline" in result.document["backdrops"][variant["backdrop"]]


def test_settings_share_a_backdrop():
    result = Page(render(make_scene(load("islands"), blocks=4), "html"))
    assert len(result.document["backdrops"]) == 1


def test_the_policy_admits_the_player_and_no_network():
    result = Page(render(make_scene(load("waves"), blocks=2), "html"))
    script = result.find("script", type="module")["text"]
    assert script == bundle.script(bundle.FOLDER / "js" / "offline.js")
    assert "<!--" not in script
    policy = result.find("meta", **{"http-equiv": "Content-Security-Policy"})["content"]
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    assert policy.startswith(f"default-src 'none'; script-src 'sha256-{digest}';")
    addresses = [each[name] for each in result.elements for name in ("src", "href") if name in each]
    assert [address[:5] for address in addresses] == ["data:"]


def test_a_users_text_stays_text():
    text = "</title></script><b>&amp;<!--<script> $script ${scenes} $$ {title} é"
    problem = Problem(maximize="x", title=text, description=f"{text} \ud800 \u2028 end")
    result = Page(render(make_scene(problem, blocks=2), "html"))
    plain = Page(render(make_scene(Problem(maximize="x"), blocks=2), "html"))
    assert [each["tag"] for each in result.elements] == [each["tag"] for each in plain.elements]
    assert result.find("title")["text"] == result.variants["11"]["scene"]["title"] == text
    assert result.variants["00"]["scene"]["description"] == problem.description


def test_a_setting_beyond_a_limit_carries_the_refusal(tmp_path):
    save(load("islands").replace(integer=True), tmp_path / "a.html", max_points=1000)
    variants = Page((tmp_path / "a.html").read_bytes()).variants
    assert [key for key, each in variants.items() if "scene" in each] == ["01", "11"]
    assert "max_points" in variants["00"]["refusal"]


def test_a_large_page_gives_up_tried_points_but_no_accepted_one(monkeypatch):
    scene = make_scene(load("islands"))
    monkeypatch.setattr(page, "MOST_BYTES", len(render(scene, "html")) - 50_000)
    data = render(scene, "html")
    variants = Page(data).variants
    assert len(data) < page.MOST_BYTES
    assert all("scene" in each for each in variants.values())
    kept = variants["00"]["scene"]
    assert max(kept["thinning"]) > 1
    assert unpack(kept["f"])[unpack(kept["accepted"])] == pytest.approx(scene.run.records.f)


def test_then_it_gives_up_other_settings_and_only_then_refuses(monkeypatch):
    scene = make_scene(Problem(maximize="x + sin(x)/2"), blocks=60).thinned(1000, lambda: None)
    monkeypatch.setattr(page, "MOST_STOPS", 3000)
    monkeypatch.setattr(page, "MOST_BYTES", len(render(scene, "html")) - 1)
    for _ in range(2):  # the first may be met by thinning alone
        data = render(scene, "html")
        assert len(data) < page.MOST_BYTES
        page.MOST_BYTES = len(data)
    variants = Page(data).variants
    assert variants["10"] == {"refusal": page.NO_ROOM}
    assert len(unpack(variants["00"]["scene"]["accepted"])) == len(scene.run.records)
    page.MOST_BYTES = 10_000
    with pytest.raises(ProblemError, match="do not fit"):
        render(scene, "html")
