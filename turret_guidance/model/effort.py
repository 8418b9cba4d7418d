"""The paper's cost: J = ½ ∫ α (u₁/ū₁)² + (1 − α)(u₂/ū₂)² dt."""

from turret_guidance.scenario.parameters import Scenario


def cheapness(scenario: Scenario) -> tuple[float, float]:
    """w₁ = ū₁²/α and w₂ = ū₂²/(1 − α): the diagonal of Σ⁻¹."""
    return (
        scenario.pursuer.accel_scale**2 / scenario.alpha,
        scenario.turret.torque_scale**2 / (1.0 - scenario.alpha),
    )
