from sagmodel.dashboard.state.settings import Settings


def test_visitors_share_no_setting():
    one, other = Settings(), Settings()
    one.is_erasing.set(True)
    one.maps.file.features.value.append("harbour")
    one.chooses_columns["plan file"].set(True)
    assert not other.is_erasing.value
    assert other.maps.file.features.value == []
    assert not other.chooses_columns["plan file"].value
    assert one.plan.drops_seed.value != other.plan.drops_seed.value
