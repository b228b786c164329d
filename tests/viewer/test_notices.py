"""What the package logs shows in the viewer that is open, and in no other."""

import logging

from terrainview.viewer.notices import Notices, collecting_warnings

LOG = logging.getLogger("terrainview.anything")


def taken():
    notices = Notices()
    notices.take_warnings()
    return [notice.text for notice in notices.shown]


def test_a_warning_becomes_a_notice(driver):
    LOG.warning("mind the %s", "gap")
    driver.frames()
    assert [notice.text for notice in driver.app.notices.shown] == ["mind the gap"]


def test_no_warning_is_left_for_the_next_viewer():
    with collecting_warnings():
        LOG.warning("never shown")
    LOG.warning("between two viewers")
    with collecting_warnings():
        LOG.warning("its own")
        assert taken() == ["its own"]
