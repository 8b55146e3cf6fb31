"""The smallest study that goes through every stage, from records to a report that can be audited."""

from runs import pulsefuse, query


def test_every_condition_is_scored_and_the_results_verify(finished):
    sql = "SELECT count(DISTINCT (segment_id, noise, level, method)) FROM errors WHERE rmse IS NOT NULL"
    assert query(finished.out, sql) == [(3 * 2 * 2 * 2,)]
    sql = """SELECT avg(rmse) FROM errors
        WHERE (noise, method, variable, reference) = ('square', 'KF', 'sbp', 'raw')
        GROUP BY level ORDER BY level"""
    (at_40,), (at_100,) = query(finished.out, sql)
    assert 0 < at_40 < at_100 < 20  # the wave itself is some 80 mmHg off
    assert "Li et al. 2009" in (finished.out / "report.html").read_text()
    assert "as the run left them" in pulsefuse("verify", finished.out).stdout
