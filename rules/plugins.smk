# The only rules that call a user's code, beside `gallery` (docs/plugins.md).


rule plugin_artifact:
    """Corrupt the episodes by a function, and store their samples."""
    input:
        episodes=upstream("work/inject/{episodes}/episodes.parquet"),
    output:
        samples="work/plugin_artifact/{job}/samples.parquet",
        receipt="work/plugin_artifact/{job}/receipt.json",
    log:
        "logs/plugin_artifact/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("plugin_artifact"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("plugin_artifact"),
        runtime=PLAN.runtime_min("plugin_artifact"),
    params:
        plugins=setting("plugins"),  # the function, with the checksum of its code
        noise=setting("noise"),
        levels=setting("levels"),  # inject.duty_percent
        read=setting("read"),
        python=python,
    shell:
        STEP


rule plugin_method:
    """Give a function the corrupted samples of one noise, at every level."""
    input:
        episodes=upstream("work/inject/{episodes}/episodes.parquet"),
        samples=upstream("work/plugin_artifact/{samples}/samples.parquet"),
        noise=upstream("work/noise/{noise}/noise.parquet"),
        amplitudes=upstream("work/amplitude/{amplitudes}/qrs_amplitudes.parquet"),
    output:
        epochs="work/plugin_method/{job}/epochs.parquet",
        answers="work/plugin_method/{job}/answers.parquet",
        receipt="work/plugin_method/{job}/receipt.json",
    log:
        "logs/plugin_method/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("plugin_method"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("plugin_method"),
        runtime=PLAN.runtime_min("plugin_method"),
    params:
        plugins=setting("plugins"),
        method=setting("method"),
        noise=setting("noise"),
        levels=setting("levels"),
        duty=setting("duty"),
        seed=setting("seed"),
        block_s=setting("block_s"),
        read=setting("read"),
        measure=setting("measure"),  # to tell a dead line from the one that gets the artifact
        python=python,
    shell:
        STEP
