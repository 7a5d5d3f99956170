from support.app import in_event_loop, using

PAIRS = "ego,alter,friend_tie,work_tie\na,b,1,0\na,c,0,0\nb,a,1,0\nb,c,1,0\nc,a,0,1\nc,b,0,0\n"
FORM = "Name,Chair [Elm],Chair [Fir],Snack [Pie],Snack [Tea]\na,1,2,2,1\nb,2,1,2,1\nc,1,2,1,2\n"


@in_event_loop
async def test_the_app_offers_each_reading_of_an_ambiguous_file(tmp_path):
    (tmp_path / "pairs.csv").write_text(PAIRS)
    (tmp_path / "form.csv").write_text(FORM)
    async with using(str(tmp_path / "pairs.csv"), "--rankings", str(tmp_path / "form.csv")) as user:
        assert "Columns ego,alter,work_tie: the ties in 'work_tie'" in user.words
        await user.press("enter")
        assert "Rank columns 4,5: 'Snack [Pie]', 'Snack [Tea]'" in user.words
        await user.press("down", "enter")
        assert (user.app.standing.voters, user.app.standing.arcs) == (3, 3)
        assert user.app.standing.scores == {"Pie": 1, "Tea": 2}
