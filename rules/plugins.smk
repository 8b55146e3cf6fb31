# The only rules that call a user's code, beside `gallery` (docs/plugins.md).


use rule step as plugin_artifact with:
    """Corrupt the episodes by a function, and store their samples. A job for each shard and artifact."""
    input:
        episodes=upstream("work/inject/{episodes}/episodes.parquet"),
    output:
        samples="work/plugin_artifact/{job}/samples.parquet",
        receipt="work/plugin_artifact/{job}/receipt.json",
    log:
        "logs/plugin_artifact/{job}.log",
    params:
        settings=settings(
            "plugins",  # the function, with the checksum of its code
            "noise",
            "levels",  # inject.duty_percent
            "read",
        ),


use rule step as plugin_method with:
    """Give a function the corrupted samples of one noise, at every level.

    A job for each shard, method and noise.
    """
    input:
        episodes=upstream("work/inject/{episodes}/episodes.parquet"),
        samples=upstream("work/plugin_artifact/{samples}/samples.parquet"),
        real=upstream("work/real_artifact/{samples}/samples.parquet"),
        noise=upstream("work/noise/{noise}/noise.parquet"),
        amplitudes=upstream("work/amplitude/{amplitudes}/qrs_amplitudes.parquet"),
    output:
        epochs="work/plugin_method/{job}/epochs.parquet",
        answers="work/plugin_method/{job}/answers.parquet",
        receipt="work/plugin_method/{job}/receipt.json",
    log:
        "logs/plugin_method/{job}.log",
    params:
        settings=settings(
            "plugins",
            "method",
            "noise",
            "levels",
            "duty",
            "seed",
            "block_s",
            "read",
            "measure",  # to tell a dead line from the one that gets the artifact
        ),
