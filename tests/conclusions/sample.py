def learnt(run, says):
    counts = run.table("results").set_index("Range").Neighbours
    says(f"from range {counts.index[0]:g} to {counts.index[-1]:g}")
    says(f"has {counts.iloc[-1] / counts.iloc[0]:g} times as many")
    assert counts.iloc[-1] / counts.iloc[0] > counts.index[-1] / counts.index[0]


learnt.scramble = "Neighbours"
