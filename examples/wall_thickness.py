"""Builds a joint in Python, and compares two wall thicknesses."""

import jointfe

case = jointfe.JointCase(
    units="kip-in",
    materials={
        "steel": jointfe.BilinearKinematic(modulus=29000, yield_stress=50, tangent_modulus=600),
        "concrete": jointfe.WillamWarnke(modulus=5100, strength="8000 psi", tensile_strength=0.55),
    },
    column=jointfe.FilledTube(
        depth=30, width=30, height="12 ft", wall=0.75, steel="steel", concrete="concrete"
    ),
    beam=jointfe.SteelBeam(section="W24x76", length=60, steel="steel"),
    joint=jointfe.Joint(detail="through"),
    loading=jointfe.Loading(beam_shear=120, steps=2),
    mesh=jointfe.Meshing(size=5),
)

for wall in (0.5, 1.0):
    results = jointfe.run(case.changed({"column.wall": wall}), f"results/wall-{wall}", report=False)
    print(f"wall {wall} in: {results.status}, {results.measures['tube_von_mises']:.1f} ksi")

print(jointfe.plot(results, "principal_min", part="core", cut="z=2"))
