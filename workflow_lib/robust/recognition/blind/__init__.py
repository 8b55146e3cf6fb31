"""Six recognisers, each trained without one of the six artifacts. `make recognisers` trains them anew."""

from pathlib import Path


def blind_model_path(artifact: str) -> Path:
    return Path(__file__).with_name(f"{artifact}.json")
