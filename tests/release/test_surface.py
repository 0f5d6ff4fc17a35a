"""Every released name, argument, flag, setting, route and JSON field is still there."""

import mechanisms
from tests.app.servers import Api
from tests.release.recorded import FOLDER, records
from tests.release.surface import fields, surface


def test_names_flags_settings_and_routes(tmp_path):
    released = set((FOLDER / "surface.txt").read_text("utf-8").splitlines())
    with Api(tmp_path) as api:
        assert sorted(released - surface("truthlot", api.client)) == []


def test_the_fields_of_studies():
    auction = mechanisms.Auction.parse(records("clearings")[0]["auction"])
    arguments = {"compare": [auction], "calibrate": [[auction]], "audit": [auction, "b0"]}
    for name, released in records("studies"):
        study = getattr(mechanisms, name)(*arguments[name])
        assert sorted(set(released) - fields(study.model_dump(mode="json"))) == []
