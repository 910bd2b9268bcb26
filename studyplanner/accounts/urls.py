from django.contrib.auth.views import LogoutView
from django.urls import path

from studyplanner.accounts.views import confirming, entry, people, profile, university

app_name = "accounts"
urlpatterns = [
    path("account/", profile.profile, name="profile"),
    path("account/sign-in/", entry.SignIn.as_view(), name="login"),
    path("account/sign-up/", entry.SignUp.as_view(), name="signup"),
    path("account/sign-out/", LogoutView.as_view(), name="logout"),
    path("account/password/", profile.ChangePassword.as_view(), name="change_password"),
    path("account/reset/", entry.AskForReset.as_view(), name="reset"),
    path("account/reset/sent/", entry.ResetSent.as_view(), name="reset_sent"),
    path("account/reset/<uidb64>/<token>/", entry.Reset.as_view(), name="new_password"),
    path("account/confirm/", confirming.send, name="send_confirmation"),
    path("account/confirm/<token>/", confirming.confirm, name="confirm"),
    path("account/tokens/", profile.tokens, name="tokens"),
    path("account/tokens/<int:token_id>/revoke/", profile.revoke_token, name="revoke_token"),
    path("account/oidc/", university.start, name="oidc"),
    path("account/oidc/callback/", university.callback, name="oidc_callback"),
    path("site/people/", people.people, name="people"),
    path("site/people/<int:user_id>/", people.person, name="person"),
]
