# The functions of ../league.smk, which defines or explains the other names that they use.


def list_league_archives():
    """List the archives that take part. The real ones do once they are there, or asked for."""
    return [name for name in ARCHIVES if ARCHIVES[name][2] != "real" or is_wanted("public_data")]
