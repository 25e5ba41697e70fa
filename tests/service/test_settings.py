from service.settings import Settings


def test_every_setting_is_described_for_the_manual():
    assert [name for name, field in Settings.model_fields.items() if not field.description] == []


def test_settings_do_not_show_their_secrets():
    assert "secret" not in repr(Settings(api_keys="secret-key", redis_url="redis://:secret@127.0.0.1"))
